# Four commands that start together get pids in a row, so two are even and two odd.
programs: [../shared/spin.c, ../shared/setvalue.c]
start: [./spin, ./spin, ./spin, ./spin]
groups:
  even: { pid: even }
  odd: { pid: odd }
phases:
  - seconds: 20
    expect: { shares: { even: 50, odd: 50 } }
  - run: ./setvalue 0 30
    seconds: 30
    expect: { shares: { even: 30, odd: 70 } }
  - run: ./setvalue 0 0
    seconds: 20
    expect: { shares: { even: 0, odd: 100 } }
