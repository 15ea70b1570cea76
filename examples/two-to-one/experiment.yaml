# One program forks all five. They are told apart by the group that each asked for.
programs: [family.c]
start: ./family 0 0 0 1 1
groups:
  A: { call: { m1_i1: 0 } }
  B: { call: { m1_i1: 1 } }
seconds: 30
expect:
  shares: { A: 1, B: 2 }
  even: [A, B]
