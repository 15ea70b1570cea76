# Three equal jobs. The lowest is 8 points behind, so it waits for about 8 quanta at a time.
programs: [../shared/spin.c]
groups:
  low: ./spin 0 10
  middle: ./spin 1 10
  high: ./spin 2 10
seconds: 60
expect:
  finish-order: [high, middle, low]
  longest-wait: { low: 66, middle: 42 }
