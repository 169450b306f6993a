apiVersion: v1
kind: Service
metadata:
  name: headroom
spec:
  selector: { app.kubernetes.io/name: headroom, app.kubernetes.io/component: seed }
  ports:
    - { name: http, port: 8080, targetPort: http }
---
# Gives each seed its name. They must find each other before any is ready.
apiVersion: v1
kind: Service
metadata:
  name: headroom-seeds
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: headroom, app.kubernetes.io/component: seed }
  ports:
    - { name: cluster, port: 4053, targetPort: cluster }
