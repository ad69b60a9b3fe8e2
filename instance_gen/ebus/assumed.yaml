# EVERY VALUE HERE IS ASSUMED, to show the format. None is measured, quoted or from an operator.
# Put a copy with your own values beside the feed. A top-level key that you leave out keeps the
# value below, and the instance's note names it as assumed. Power is in kW; money in one currency.

budget: null  # assumed: a third of the price of the cheapest electric buses for all routes
min_spend: null  # assumed: 80 % of the budget

charger_types:  # assumed
  plug: {at: depot, power: 100, capital_cost: 45000, operating_cost: 1500}
  pantograph: {at: stop, power: 450, capital_cost: 280000, operating_cost: 9000}
  pantograph-light: {at: stop, power: 300, capital_cost: 200000, operating_cost: 7000}

bus_types:  # assumed; range_km is what one charge of charge_minutes gives
  overnight:
    {capacity: 70, capital_cost: 600000, operating_cost: 30000, range_km: 220, kwh_per_km: 1.4,
     charge_minutes: {plug: 190}}
  opportunity:
    {capacity: 80, capital_cost: 500000, operating_cost: 28000, range_km: 30, kwh_per_km: 1.3,
     charge_minutes: {plug: 30, pantograph: 6, pantograph-light: 9}}
  articulated:
    {capacity: 120, capital_cost: 760000, operating_cost: 38000, range_km: 24, kwh_per_km: 1.9,
     charge_minutes: {plug: 35, pantograph: 7}}

conventional_bus: {capacity: 80, litres_per_km: 0.45, co2_kg_per_litre: 2.7}  # assumed
electricity_price: 0.15  # assumed, per kWh
days_per_year: 320  # assumed: days like the chosen date
layover_minutes: 8  # assumed, at each terminal; all charging in a cycle must fit into the layovers
depot_minutes: 360  # assumed: the night's stay
min_frequency: 1  # assumed: departures an hour of a new bus type, unless the demand is less
detour: 1.25  # assumed: road over straight distance, where the feed has no shape

depots: {}  # assumed: one amid the terminals. Yours: {North: {lat: 34.02, lon: -118.48}}
charging_stops: []  # assumed: terminals only. Yours: further stop_ids that can take chargers
chargers_per_stop: 3  # assumed: room for so many of each type

# Yours: {Substation 4: {lat: 34.01, lon: -118.49, spare_power: 2000, cost: 0}}; cost 0: it exists.
grid_points: {}  # assumed: a new_transformer 300 m from every site
new_transformer: {spare_power: 2000, cost: 150000}  # assumed
links_per_site: 1  # assumed
link_cost_per_km: 120000  # assumed
