"""What people call each column, in English and Russian, the likeliest name first."""

import re

from optbench.files.lenient_names import column_name

_USUAL_NAMES = {
    "id": "job, train, job id, train id, cargo id, transport id, job name, train name, "
    "train number, job number, name, code, number, работа, задание, поезд, номер поезда, "
    "название, наименование, имя, код, номер",
    # inventory
    "product": "product name, item, item name, article, sku, name, product id, product code, code, "
    "id, товар, продукт, наименование, название, номенклатура, артикул, код",
    "demand": "daily demand, demand per day, demand per period, demand rate, daily sales, "
    "sales per day, спрос, спрос в день, расход, потребление, продажи в день",
    "price": "selling price, sale price, sales price, retail price, цена продажи, продажная цена, "
    "розничная цена, цена",
    "unit_cost": "cost per unit, purchase price, purchase cost, buying price, cost price, "
    "цена закупки, закупочная цена, себестоимость, стоимость единицы, тариф",
    "order_cost": "ordering cost, cost per order, delivery cost, setup cost, стоимость заказа, "
    "стоимость доставки, затраты на заказ, доставка",
    "holding_cost": "storage cost, carrying cost, стоимость хранения, затраты на хранение, "
    "хранение",
    "stock": "in stock, on hand, stock on hand, quantity on hand, qty on hand, units in stock, "
    "quantity in stock, qty in stock, current stock, stock level, stock quantity, opening stock, "
    "at hand, inventory, остаток, остатки, остаток на складе, на складе, в наличии, запас",
    "pack_size": "pack, pack quantity, pack qty, package size, units per pack, case size, "
    "case pack, units per case, order multiple, кратность, кратность заказа, размер упаковки, "
    "в упаковке, количество в упаковке",
    "lead_time": "lead time days, lead days, leadtime, delivery time, delivery days, "
    "срок поставки, время поставки, срок доставки",
    "safety_stock": "buffer stock, reserve stock, страховой запас, резервный запас",
    # pricing
    "site": "facility, location, store, shop, plant, площадка, предприятие, магазин, пункт",
    "customer": "client, consumer, buyer, customer name, customer id, клиент, потребитель, "
    "покупатель",
    "cost": "transport cost, delivery cost, shipping cost, транспортные затраты, затраты, "
    "стоимость",
    "budget": "willingness to pay, reservation price, бюджет",
    # balls
    "radius": "r, радиус",
    # tardiness, siding and region
    "job": "job name, task, работа, задание, название, наименование",
    "release": "release time, release date, ready, ready time, earliest start, earliest departure, "
    "поступление, время поступления, момент поступления, готовность, время готовности",
    "due": "due date, due time, deadline, срок, директивный срок, крайний срок",
    "weight": "importance, tonnes, mass, вес, важность, масса",
    "processing": "processing time, duration, length, длительность, продолжительность, "
    "время обработки, время обслуживания",
    "category": "class, type, train type, категория, класс, тип",
    "lower": "lower bound, min, minimum, shortest, нижняя граница, минимум, от",
    "upper": "upper bound, max, maximum, longest, верхняя граница, максимум, до",
    # freight
    "origin": "from, source, откуда, пункт отправления, станция отправления",
    "destination": "to, куда, назначение, пункт назначения, станция назначения",
    "departs": "departure, departure time, отправление, время отправления",
    "arrives": "arrival, arrival time, прибытие, время прибытия",
    "ready": "ready time, ready at, release, готовность, время готовности",
    "capacity": "вместимость, грузоподъемность",
    "max_wait": "maximum wait, максимальное ожидание",
    "max_transit": "maximum transit, максимальное время в пути, срок доставки",
    "min_dwell": "minimum dwell, минимальная стоянка",
    "max_dwell": "maximum dwell, максимальная стоянка",
    "travel": "travel time, время в пути",
    "wait": "waiting time, ожидание, время ожидания",
    "cargo": "cargo id, груз",
    "transport": "transport id, транспортировка, рейс",
}
USUAL_NAMES = {
    column: [column, *map(column_name, names.split(", "))] for column, names in _USUAL_NAMES.items()
}
DISTINCT_COLUMNS = ("customer",)
AMOUNT_COLUMNS = ("stock", "weight")
"""Where these are optional, another name counts only if the cells are distinct, or amounts."""

_UNIT = re.compile(r"_?([(\[].*[)\]]|,.*)$")
_LABEL_WORDS = re.compile(
    r"ids?|uid|no|nr|num|number|index|idx|row|key|code|sku|name|label|serial|unnamed|[#№]|"
    r"номер|код|имя|название|наименование|метка|артикул"
)


def without_unit(name: str) -> str:
    """``stock_(units)`` and ``остаток,_шт.`` name the same columns as without their ends."""
    return _UNIT.sub("", name).replace("ё", "е").rstrip(":")  # noqa: RUF001


def words_of(heading: str) -> list[str]:
    """In lower case; ``BallID`` has two."""
    return re.findall(r"[^\W_]+|[#№]", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())


def is_label_heading(heading: str) -> bool:
    """Whether it announces names, ids or row numbers."""
    return any(map(_LABEL_WORDS.fullmatch, words_of(heading)))
