# A hot-standby pair for a whole plant, in place of ../alba.yaml and ../bra.yaml.
# It needs the ConfigMap consenso-plant and the Secret consenso-link: see docs/deployment.md.
apiVersion: v1
kind: Service
metadata:
  name: consenso-pair
  labels: &labels
    app.kubernetes.io/name: consenso
    app.kubernetes.io/instance: pair
spec:
  # Each pod has a name of its own, such as consenso-pair-0.consenso-pair. Clients are given both.
  clusterIP: None
  selector: *labels
  # Readiness is the gateway's, and the link must not be cut while that restarts.
  publishNotReadyAddresses: true
  ports:
    - {name: opcua, port: 4840, targetPort: opcua}
    - {name: pair-link, port: 5022, targetPort: pair-link}
    - {name: metrics, port: 9840, targetPort: metrics}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: consenso-pair
  labels: &labels
    app.kubernetes.io/name: consenso
    app.kubernetes.io/instance: pair
spec:
  replicas: 2
  podManagementPolicy: Parallel
  serviceName: consenso-pair
  # Kubernetes cannot tell when a standby is in step, so you delete each pod: see docs/runbook.md.
  updateStrategy: {type: OnDelete}
  selector:
    matchLabels: *labels
  template:
    metadata:
      labels: *labels
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9840"
    spec:
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - {topologyKey: kubernetes.io/hostname, labelSelector: {matchLabels: *labels}}
      automountServiceAccountToken: false
      # Services would otherwise show up as CONSENSO_* variables.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: daemon
          image: consenso:0.2.0
          args: [run, /etc/consenso/plant.yaml]
          env:
            - {name: CONSENSO_NODE, valueFrom: {fieldRef: {fieldPath: metadata.name}}}
            - {name: CONSENSO_ADVERTISE, value: $(CONSENSO_NODE).consenso-pair}
            - {name: CONSENSO_PAIR_LINK, value: "0.0.0.0:5022"}
            - name: CONSENSO_ETCD
              value: consenso-etcd-0.consenso-etcd:2379,consenso-etcd-1.consenso-etcd:2379,consenso-etcd-2.consenso-etcd:2379
            - {name: CONSENSO_LINK_KEY_FILE, value: /run/secrets/consenso/key}
            - {name: CONSENSO_LOG_FORMAT, value: json}
          # Further CONSENSO_* variables, such as the broker's address and password.
          envFrom:
            - secretRef: {name: consenso-settings, optional: true}
          ports:
            - {name: opcua, containerPort: 4840}
            - {name: pair-link, containerPort: 5022}
            - {name: metrics, containerPort: 9840}
          startupProbe:
            httpGet: {path: /health, port: metrics}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /health, port: metrics}
            timeoutSeconds: 3
          # Slow enough for the daemon to replace a hung gateway first, which disturbs no train.
          livenessProbe:
            httpGet: {path: /health, port: metrics}
            timeoutSeconds: 3
            periodSeconds: 10
            failureThreshold: 7
          # No CPU limit, since throttling would make scans late.
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /var/lib/consenso}
            - {name: plant, mountPath: /etc/consenso, readOnly: true}
            - {name: link, mountPath: /run/secrets/consenso, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: plant, configMap: {name: consenso-plant}}
        - {name: link, secret: {secretName: consenso-link}}
        - {name: tmp, emptyDir: {}}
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
  name: consenso-pair
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: consenso, app.kubernetes.io/instance: pair}
