# Chance evens out slowly: half the tolerance takes four times as long to show.
programs: [../shared/spin.c]
groups:
  players: { run: [./spin 0, ./spin 1, ./spin 2] }
tolerance: 15
seconds: 200
expect:
  process-shares: { players: [1, 2, 3] }
