# Only nodes reach the cluster port. The API is open to this namespace, and to those labelled headroom-client=true.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: headroom
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: headroom }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: headroom }
      ports:
        - { port: cluster }
    - from:
        - podSelector: {}
        - namespaceSelector:
            matchLabels: { headroom-client: "true" }
      ports:
        - { port: http }
