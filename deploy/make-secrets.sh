#!/usr/bin/env bash
# Writes a cluster's token, database password and certificates into a folder. Files that are there already are kept.
# Usage: make-secrets.sh FOLDER [HOST_NAME...]    The names are those that clients use in an https URL.
set -euo pipefail

folder=${1:?Usage: make-secrets.sh FOLDER [HOST_NAME...]}
names=DNS:localhost,IP:127.0.0.1
for name in "${@:2}"; do names+=",DNS:$name"; done

# The folder keeps other users out. Its files must be readable by a container's user once they are mounted one by one.
install -d -m 700 "$folder"
cd "$folder"

# OpenSSL prints its progress where it prints its errors.
quietly() {
  local output
  output=$("$@" 2>&1) || { echo "$output" >&2 && return 1; }
}

for secret in token database-password; do
  [[ -s $secret ]] || printf %s "$(openssl rand -hex 32)" >"$secret"
done
echo "*:*:*:headroom:$(<database-password)" >pgpass

if [[ ! -s ca.crt ]]; then
  quietly openssl req -x509 -newkey rsa:2048 -nodes -days 3650 -subj "/CN=Headroom cluster authority" \
    -addext keyUsage=critical,keyCertSign -keyout ca.key -out ca.crt
  rm -f node.crt
fi
if [[ ! -s node.crt ]]; then
  quietly openssl req -newkey rsa:2048 -nodes -subj "/CN=headroom" -keyout node.key -out node.csr
  quietly openssl x509 -req -in node.csr -CA ca.crt -CAkey ca.key -set_serial "0x$(openssl rand -hex 16)" -days 825 \
    -extfile <(printf '%s\n' extendedKeyUsage=serverAuth,clientAuth "subjectAltName=$names") -out node.crt
  rm node.csr
fi
chmod 644 token database-password pgpass ca.crt node.crt node.key
