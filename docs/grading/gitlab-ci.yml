# Copy to .gitlab-ci.yml.
# The repository holds class/, and a package.json and package-lock.json that name minix-sched.
default:
  image: node:22
  before_script:
    - npm install
shards:
  parallel: 3
  script:
    - npx minix-sched grade class --out results --shard $CI_NODE_INDEX/$CI_NODE_TOTAL
  artifacts:
    when: always
    paths: [results/runs]
merge:
  needs: [shards]
  when: always
  script:
    - npx minix-sched grade class --out results
  artifacts:
    paths: [results]
    reports:
      junit: results/junit.xml
