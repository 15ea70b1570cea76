# A quantum is 6 ticks. With one process in each group, the shares follow the turns.
programs: [../shared/spin.c, ../shared/setvalue.c]
start: ./spin 7 # There is no group 7.
groups:
  A: ./spin 0
  B: ./spin 1
  C: ./spin 2
phases:
  - seconds: 30
    expect:
      shares: { A: 1, B: 2, C: 3 }
      turns: { A: 6, B: 12, C: 18 }
      order: [A, B, C]
      refused: { m1_i1: 7 }
  - run: [./setvalue 0 4, ./setvalue 2 1]
    seconds: 30
    expect:
      shares: { A: 4, B: 2, C: 1 }
      turns: { A: 24, B: 12, C: 6 }
