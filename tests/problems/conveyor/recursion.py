"""The paper's recursive functions, word for word."""

from functools import cache


def finish_time(instance, kits):
    @cache
    def t(name, k):
        node = instance.nodes[name]
        first, second = [*node.after, None, None][:2]
        if node.type in ("bop", "op"):
            ready = t(first, k) if first else 0
            return (
                max(ready, t(name, k - kits[name]) if k >= kits[name] else 0)
                + node.duration / node.efficiency
            )
        if node.type == "and":
            return max(t(each, k) for each in node.after)
        if node.type == "put":
            return max(t(name, k - 1) if k else 0, t(second if k % 2 else first, k // 2))
        q = node.factor
        run = {"mul": k // q, "red": (k + 1) * q - 1, "get1": 2 * k, "get2": 2 * k + 1}
        return t(first, run[node.type])

    return t
