# Two members of int talk through a pipe.
join: { call: SETPROCGROUP, m1_i1: pid, m1_i2: value }
groups:
  int: { value: 1, do: { pipe: 0.2 } }
  cal: { value: 2, do: spin }
  io: { value: 3, do: spin }
events:
  - { at: 0, call: SETSCHEDULE, m2_l1: 2 } # the smooth policy
strict: true
seconds: 48
expect: { shares: { int: 5, cal: 2, io: 1 } }
