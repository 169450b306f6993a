apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: headroom-seeds
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: headroom, app.kubernetes.io/component: seed }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: headroom-workers
spec:
  maxUnavailable: 25%
  selector:
    matchLabels: { app.kubernetes.io/name: headroom, app.kubernetes.io/component: worker }
