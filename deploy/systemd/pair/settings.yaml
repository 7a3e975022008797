# One daemon of a hot-standby pair: see docs/runbook.md. On the other machine, change the first two.
format: 1
node: alba-a
advertise: alba-a
etcd: [alba-a:2379, alba-b:2379, witness:2379]
etcd_ca: etcd-ca.pem
etcd_certificate: etcd-client.pem
etcd_key: etcd-client.key
pair_link: 0.0.0.0:5022
opcua: 0.0.0.0:4840
modbus: 127.0.0.1:5020
metrics: 127.0.0.1:9840
