# The pair's own etcd, from the image of deploy/etcd. Never use the one that holds the cluster.
apiVersion: v1
kind: Service
metadata:
  name: consenso-etcd
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: consenso-etcd}
  # No member is ready until it has found the others.
  publishNotReadyAddresses: true
  ports:
    - {name: client, port: 2379, targetPort: client}
    - {name: peer, port: 2380, targetPort: peer}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: consenso-etcd
spec:
  replicas: 3
  podManagementPolicy: Parallel
  serviceName: consenso-etcd
  selector:
    matchLabels: &labels {app.kubernetes.io/name: consenso-etcd}
  template:
    metadata:
      labels: *labels
    spec:
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - {topologyKey: kubernetes.io/hostname, labelSelector: {matchLabels: *labels}}
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: etcd
          image: consenso-etcd:3.4
          env:
            - {name: ETCD_NAME, valueFrom: {fieldRef: {fieldPath: metadata.name}}}
            - {name: ETCD_LISTEN_CLIENT_URLS, value: "http://0.0.0.0:2379"}
            - {name: ETCD_LISTEN_PEER_URLS, value: "http://0.0.0.0:2380"}
            - {name: ETCD_ADVERTISE_CLIENT_URLS, value: "http://$(ETCD_NAME).consenso-etcd:2379"}
            - {name: ETCD_INITIAL_ADVERTISE_PEER_URLS, value: "http://$(ETCD_NAME).consenso-etcd:2380"}
            - name: ETCD_INITIAL_CLUSTER
              value: "consenso-etcd-0=http://consenso-etcd-0.consenso-etcd:2380,\
                consenso-etcd-1=http://consenso-etcd-1.consenso-etcd:2380,\
                consenso-etcd-2=http://consenso-etcd-2.consenso-etcd:2380"
          ports:
            - {name: client, containerPort: 2379}
            - {name: peer, containerPort: 2380}
          readinessProbe:
            httpGet: {path: /health, port: client}
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /var/lib/consenso}
  volumeClaimTemplates:
    - metadata: {name: state}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 1Gi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: consenso-etcd
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: consenso-etcd}
