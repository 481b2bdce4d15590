"""What to do in which year.

`encodings` turns schedules into the decisions of a `Problem`, `accounts` gives their money and `demands`
their constraints. `search` is a branch and bound on the relaxation in `years_alone`; `incumbent` solves its
subproblems. Where there is no schedule, `conflict` and `extra_money` say why. `study` gathers the answer.
"""
