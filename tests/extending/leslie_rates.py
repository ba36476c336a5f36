from popterm.data.layouts.layout import Clue, Found, Layout


def weigh(block):
    if block.records and block.records.header == ("Px", "Fx"):
        return [Clue(8, "its headers are Px and Fx")]
    return []


def read(block):
    survival, fertility = block.records.numbers(0), block.records.numbers(1)
    return [Found("", {"kind": "leslie", "survival": survival[:-1], "fertility": fertility})]


LAYOUT = Layout("leslie-rates", weigh, read)
