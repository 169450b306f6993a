#!/usr/bin/env bash
# Starts PostgreSQL and three Headroom nodes on this machine's loopback, or stops them. Studies stay in FOLDER.
# Usage: local-cluster.sh start|stop [FOLDER]
#   HEADROOM       the tool (default: headroom)
#   HTTP_PORTS     three ports for the API and the dashboard (default: 8081 8082 8083)
#   CLUSTER_PORTS  three ports for the nodes to talk on (default: 4053 4054 4055)
#   POSTGRES_PORT  (default: 54329)
set -euo pipefail

fail() {
  echo "error: $*" >&2
  exit 2
}

headroom=${HEADROOM:-headroom}
read -ra http_ports <<<"${HTTP_PORTS:-8081 8082 8083}"
read -ra cluster_ports <<<"${CLUSTER_PORTS:-4053 4054 4055}"
postgres_port=${POSTGRES_PORT:-54329}

# PostgreSQL refuses to run as root, and the user that it then runs as cannot enter root's home.
if ((EUID == 0)); then
  as_owner=(runuser -u postgres --)
  folder=${2:-/var/lib/headroom-cluster}
else
  as_owner=(env)
  folder=${2:-${XDG_STATE_HOME:-$HOME/.local/state}/headroom-cluster}
fi
folder=$(realpath -m "$folder")
data=$folder/postgres/data

# Debian keeps the server's programs off the path.
programs=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
[[ -d $programs ]] || programs=$(dirname "$(command -v pg_ctl)")
[[ -x $programs/pg_ctl ]] || fail "PostgreSQL is not installed. On Debian or Ubuntu: apt-get install postgresql"

postgres() (
  cd /
  "${as_owner[@]}" "$programs/$1" -D "$data" "${@:2}"
)

# Prints a node's process id while it runs. The check of its arguments keeps a reused id from being signalled.
running() {
  local pid
  pid=$(cat "$folder/node$1.pid" 2>/dev/null) && [[ $(ps -ww -o args= -p "$pid") == *"$folder/node.yaml"* ]] && echo "$pid"
}

start_postgres() {
  if [[ ! -d $data ]]; then
    install -d -m 700 "$folder/postgres"
    (umask 077 && od -An -N24 -tx1 /dev/urandom | tr -d ' \n' >"$folder/postgres/password")
    ((EUID != 0)) || chown -R postgres "$folder/postgres"
    postgres initdb --username headroom --auth scram-sha-256 --pwfile "$folder/postgres/password" --encoding UTF8 >/dev/null
  fi
  postgres pg_ctl status >/dev/null ||
    postgres pg_ctl start --silent --wait --log "$folder/postgres/log" \
      --options "-p $postgres_port -c listen_addresses=127.0.0.1 -c unix_socket_directories=''" ||
    fail "PostgreSQL did not start. See $folder/postgres/log"
}

start() {
  command -v "$headroom" >/dev/null || fail "$headroom is not on the path. Install it, or name it in HEADROOM."
  mkdir -p "$folder"
  start_postgres
  cat >"$folder/node.yaml" <<YAML
database: Host=127.0.0.1;Port=$postgres_port;Database=postgres;Username=headroom
seed_nodes: [127.0.0.1:${cluster_ports[0]}, 127.0.0.1:${cluster_ports[1]}, 127.0.0.1:${cluster_ports[2]}]
workers: $((($(nproc) + 2) / 3))
YAML
  for node in 1 2 3; do
    running $node >/dev/null && continue
    PGPASSWORD=$(<"$folder/postgres/password") setsid "$headroom" node --config "$folder/node.yaml" \
      --port "${cluster_ports[node - 1]}" --http "http://127.0.0.1:${http_ports[node - 1]}" </dev/null >>"$folder/node$node.log" 2>&1 &
    echo $! >"$folder/node$node.pid"
  done
  for node in 1 2 3; do
    local url=http://127.0.0.1:${http_ports[node - 1]}
    until curl --silent --fail --noproxy '*' --max-time 5 --output /dev/null "$url/healthz/ready"; do
      sleep 0.5
      if ! running $node >/dev/null || ((SECONDS > 180)); then
        fail "Node $node did not become ready. See $folder/node$node.log, then run: $0 stop $folder"
      fi
    done
    echo "$url"
  done
}

stop() {
  for node in 3 2 1; do
    local pid deadline=$((SECONDS + 60))
    pid=$(running $node) || continue
    kill "$pid"
    while running $node >/dev/null; do
      ((SECONDS < deadline)) || kill -KILL "$pid"
      sleep 0.2
    done
  done
  if postgres pg_ctl status &>/dev/null; then postgres pg_ctl stop --silent --wait --mode fast; fi
}

case ${1:-} in
  start) start ;;
  stop) stop ;;
  *) fail "Usage: $0 start|stop [FOLDER]" ;;
esac
