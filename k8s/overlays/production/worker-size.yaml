apiVersion: apps/v1
kind: Deployment
metadata:
  name: headroom-workers
spec:
  template:
    spec:
      containers:
        - name: headroom
          resources:
            requests: { cpu: "8", memory: 4Gi }
            limits: { memory: 8Gi }
