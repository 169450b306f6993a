#!/usr/bin/env bash
# Prints the namespace and the secret that the overlays need, for `kubectl apply -f -`. The secrets are made in FOLDER
# the first time, and read from it after that. For a database that you already have, first put its password in
# FOLDER/database-password.
# Usage: secret.sh FOLDER
set -euo pipefail

folder=${1:?Usage: secret.sh FOLDER}
"$(dirname "$0")/../deploy/make-secrets.sh" "$folder"

cat <<YAML
apiVersion: v1
kind: Namespace
metadata:
  name: headroom
  labels: { pod-security.kubernetes.io/enforce: restricted }
---
apiVersion: v1
kind: Secret
metadata: { name: headroom, namespace: headroom }
data:
YAML
for file in token database-password node.crt node.key ca.crt; do
  # A password must not gain the line end that an editor adds.
  echo "  $file: $(printf %s "$(<"$folder/$file")" | openssl base64 -A)"
done
