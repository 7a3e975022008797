# This etcd has no login, and whoever writes to it can depose the active daemon. So only the pair
# reaches it, and your network plugin must enforce policies. OPC UA and the metrics stay open.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: consenso-etcd
spec:
  podSelector: &members
    matchLabels: {app.kubernetes.io/name: consenso-etcd}
  policyTypes: [Ingress]
  ingress:
    - from: [{podSelector: *members}]
      ports: [{port: peer}]
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: consenso, app.kubernetes.io/instance: pair}
      ports: [{port: client}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: consenso-pair
spec:
  podSelector: &daemons
    matchLabels: {app.kubernetes.io/name: consenso, app.kubernetes.io/instance: pair}
  policyTypes: [Ingress]
  ingress:
    - from: [{podSelector: *daemons}]
      ports: [{port: pair-link}]
    - ports: [{port: opcua}, {port: metrics}]
