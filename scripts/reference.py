"""Runs the studies of results/reference/studies.yaml, and publishes each beside it as it ends.

Name problems or studies to take only those.
"""

import sys

import optbench
from optbench.published.publishing.listed import listed_studies
from optbench.published.publishing.publish import publish
from optbench.study.lookup import for_reading, plan_of
from optbench.tuning.study import stored_plan


def main() -> None:
    listed, chosen = listed_studies(), set(sys.argv[1:])
    plans = [plan_of(each.source, each.config) for each in listed]
    if unknown := chosen - {name for plan in plans for name in (plan.name, *plan.tables)}:
        sys.exit(f"studies.yaml has no such study or problem: {', '.join(sorted(unknown))}")
    for each, plan in zip(listed, plans, strict=True):
        if chosen and not chosen & {plan.name, *plan.tables}:
            continue
        if waiting := optbench.status(each.source, config=each.config).waiting:
            print(f"{plan.name}: {waiting} runs to go", file=sys.stderr)
            is_tuning = for_reading(each.source, each.config).study.tune is not None
            (optbench.tune if is_tuning else optbench.run)(each.source, config=each.config)
        finished = stored_plan(each.source, each.config, must_be_over=True)
        publish([finished], {plan.name: each.confirms}, () if each.values else [plan.name])


if __name__ == "__main__":
    main()
