# io forks short jobs into its own group.
join: { call: SETPROCGROUP, m1_i1: pid, m1_i2: value }
groups:
  int: { value: 1, do: spin }
  cal: { value: 2, do: spin }
  io: { value: 3, do: [{ fork: { work: 2 } }, wait, repeat] }
seconds: 48
expect: { shares: { int: 5, cal: 2, io: 1 } }
