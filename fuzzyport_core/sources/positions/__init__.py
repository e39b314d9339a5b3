"""Reading a broker's list of positions, from its structure and not from who wrote it.

    size        what is searched, and the limits               size.py
    blocks      rows become blocks, each under a header        blocks.py, cells.py
    columns     quantity, price and value; symbol and name     figures.py, names.py, words.py
                or one security's lots, with no name           lots.py
    tables      positions, not trades, and none of them twice  trades.py, listing.py
    rows        positions, cash, totals and lots               rows.py, balances.py, cash.py
    money       one currency, checked against the file         currencies.py, checks.py
    accounts    whose each row is, and each account's name     accounts.py, account_words.py,
                                                               cash_by_account.py, surroundings.py
    lots        what was paid, and when                        purchases.py, costs.py, days.py,
                                                               cost_columns.py, holdings.py
    owner       whose list it is, to tell two downloads apart  owners.py

`read.py` runs them. What the file does not settle is raised as a `Doubt`.
"""
