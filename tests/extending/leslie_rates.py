from popterm.data.layouts.layout import Layout


def is_leslie_rates(records):
    return records.header == ("Px", "Fx")


def leslie_fields(records, reading):
    survival, fertility = records.numbers(0), records.numbers(1)
    return {"kind": "leslie", "survival": survival[:-1], "fertility": fertility}


LAYOUT = Layout("leslie-rates", is_leslie_rates, leslie_fields)
