# The members of io wake on a tick, and sleep again before the next.
join: { call: SETPROCGROUP, m1_i1: pid, m1_i2: value }
groups:
  int: { value: 1, do: spin }
  cal: { value: 2, do: spin }
  io: { value: 3, count: 55, do: [{ sleep: 1 }, { work: 0.5 }, repeat] }
strict: true
seconds: 48
expect: { shares: { int: 5, cal: 2, io: 1 } }
