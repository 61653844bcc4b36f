# Sourced by `drill` and `fuzz`: builds the module, unless SALTUS_BUILT is set, and sets $here and $classpath.
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
if [[ -z ${SALTUS_BUILT:-} ]]; then
  (cd "$here/../.." && mvn --batch-mode --quiet -Dquick -pl integration-tests/operations -am compile) >&2
fi
classpath=$here/target/classes:$(cat "$here/target/classpath")
