#!/bin/sh
# A call fails, a bounty is posted, a plugin wins it, and the next caller uses that plugin.
# It needs knirv on the PATH, and works in a home that it removes. With KNIRV_NODE_URL set, it uses that node.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export KNIRV_HOME="$work/home" KNIRV_PASSWORD="only for this example"
unset KNIRV_WALLET KNIRV_PROFILE

run() { printf '\n$ knirv %s\n' "$*" >&2 && knirv "$@"; }
# The first value of a key in the JSON on standard input.
field() { sed -n "s/^ *\"$1\": \"\([^\"]*\)\".*/\1/p" | head -n 1; }

for name in caller solver validator; do
  knirv wallet create "$name" >/dev/null 2>&1
  [ -z "${KNIRV_NODE_URL:-}" ] || knirv nrn faucet --wallet "$name" >/dev/null
done
run mcp register fragile --price 0.1

# 1. The call fails. It is refunded, and stays on the record.
record=$(run mcp invoke minutes duration=1h30m --json | field recordId)

# 2. Its caller posts the failure, with a bounty, and says whose validation counts.
problem=$(run graph post --record "$record" --input '{"duration":"1h30m"}' --expect '{"minutes":90}' \
  --tests tests.json --domain time --bounty 10 --validator validator --json | field id)
run graph problems

# 3. A solver publishes a plugin, and proposes it.
run mcp register fix --price 0.25 --wallet solver
run skill propose hours-and-minutes --problem "$problem" --wallet solver

# 4. The validator runs it on the test cases. Its proof can be checked without a ledger.
proof=$(run validate run --wallet validator --json | field proof)
run validate proof "$proof" --out "$work/proof.json"
run validate verify "$work/proof.json" --validator validator --package fix

# 5. The solver claims the bounty.
run nrn rewards claim --wallet solver

# 6. The next caller finds the skill from what failed, and uses it.
run skill find minutes
run skill invoke hours-and-minutes duration=3h15m
run graph neighbours "$problem" --depth 2
run node verify
