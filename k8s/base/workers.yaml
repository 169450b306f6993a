# Nodes that only add processors; scale them freely. node-pod.yaml has the rest of the pod.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: headroom-workers
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: headroom, app.kubernetes.io/component: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: headroom, app.kubernetes.io/component: worker }
    spec:
      containers:
        - name: headroom
          args: [node, --public-host, $(POD_IP)]
          env:
            - name: POD_IP
              valueFrom: { fieldRef: { fieldPath: status.podIP } }
            # A worker for each core that the pod asks for, rounded up.
            - name: HEADROOM_WORKERS
              valueFrom: { resourceFieldRef: { resource: requests.cpu } }
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 2Gi }
