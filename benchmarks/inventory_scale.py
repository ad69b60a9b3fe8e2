"""`exact` on 40,000 products with 5,000 due, by capital, kind of demand and currency."""

import tempfile
from itertools import product

import optbench


def main() -> None:
    print("periods  money x  capital share       payment  status    gap of the loss, %  seconds")
    with tempfile.TemporaryDirectory() as folder:
        for periods, scale in product((0, 30), (1, 1000)):
            sizes = {"products": 40_000, "periods": periods, "money_scale": scale}
            path = optbench.generate("inventory", output=folder, parameters=sizes)
            for share in (0.2, 0.8):
                settings = {"capital_share": share}
                record = optbench.solve("inventory", path, time_limit=5, parameters=settings)
                gap = 100 * (record.bound - record.objective) / record.details["loss"]
                print(
                    f"{periods:7} {scale:8} {share:14} {record.details['payment']:13,.0f}  "
                    f"{record.status:9} {gap:18.6f} {record.seconds:8.2f}"
                )


if __name__ == "__main__":
    main()
