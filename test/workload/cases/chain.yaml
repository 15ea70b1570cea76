# Each member of io works a little, and leaves the rest to a child.
join: { call: SETPROCGROUP, m1_i1: pid, m1_i2: value }
groups:
  int: { value: 1, do: spin }
  cal: { value: 2, do: spin }
  io: { value: 3, do: [{ work: 2 }, respawn, repeat] }
seconds: 48
expect: { shares: { int: 5, cal: 2, io: 1 } }
