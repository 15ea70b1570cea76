# int has one busy member and four that sleep.
join: { call: SETPROCGROUP, m1_i1: pid, m1_i2: value }
groups:
  int: { value: 1, do: spin }
  cal: { value: 2, do: spin }
  io: { value: 3, do: spin }
events:
  - { at: 0, start: int, count: 4, do: pause }
strict: true
seconds: 48
expect: { shares: { int: 5, cal: 2, io: 1 } }
