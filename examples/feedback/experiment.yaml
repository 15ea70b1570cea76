# Two jobs each fork another when they are no longer new, and a typist wakes once a second. No C is needed.
groups:
  job: { count: 2, do: [{ work: 60 }, { fork: spin }, spin] }
  typist: { do: [{ sleep: 1 }, { work: 0.1 }, repeat] }
seconds: 30
expect:
  first-turns: { job: [6, 6, 24] }
  wake-delay: { typist: 1 }
