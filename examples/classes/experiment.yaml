# The newer batch job has more to do, and must still end first.
programs: [../shared/spin.c]
groups:
  background: ./spin 2
  older: ./spin 1 4
  newer: { run: ./spin 1 6, after: 1 }
  normal: { run: ./spin 0 3, count: 2, after: 2 }
seconds: 30
expect:
  priority: [normal, newer, older]
  only-when-idle: [background]
  finish-order: [normal, newer, older]
