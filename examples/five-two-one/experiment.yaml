programs: [../shared/spin.c]
groups:
  int: { run: ./spin 0, count: 5 }
  cal: { run: ./spin 1, count: 5 }
  io: { run: ./spin 2, count: 4 }
seconds: 48
expect:
  shares: { int: 5, cal: 2, io: 1 }
