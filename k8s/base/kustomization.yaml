# Three seed nodes and any number of workers. An overlay adds HEADROOM_DATABASE to the settings. The secret named headroom
# must hold token, database-password, node.crt, node.key and ca.crt.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - seeds.yaml
  - workers.yaml
  - services.yaml
  - disruption-budgets.yaml
  - network-policy.yaml
patches:
  - path: node-pod.yaml
    target: { group: apps }
configMapGenerator:
  - name: headroom
    literals:
      - HEADROOM_SEED_NODES=headroom-0.headroom-seeds:4053,headroom-1.headroom-seeds:4053,headroom-2.headroom-seeds:4053
      - HEADROOM_HOST=0.0.0.0
      - HEADROOM_PORT=4053
      - HEADROOM_HTTP=http://0.0.0.0:8080
      - HEADROOM_TOKEN_FILE=/etc/headroom/token
      - HEADROOM_TLS_CERT=/etc/headroom/node.crt
      - HEADROOM_TLS_KEY=/etc/headroom/node.key
      - HEADROOM_TLS_CA=/etc/headroom/ca.crt
      - HOME=/tmp
