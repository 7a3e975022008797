# Adds a hot standby and three etcd members to compose.yaml. See docs/deployment.md.
#
#   CONSENSO_PASSWORD=... docker compose -f deploy/compose.yaml -f deploy/compose.pair.yaml up --build
#
# All share the simulator's loopback, so this shows a takeover, and does not outlive its machine.

x-confined: &confined
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  network_mode: service:network

x-etcd: &etcd
  <<: *confined
  build: etcd

x-cluster: &cluster
  ETCD_INITIAL_CLUSTER: etcd1=http://127.0.0.1:2380,etcd2=http://127.0.0.1:2382,etcd3=http://127.0.0.1:2384

x-pair: &pair
  CONSENSO_ETCD: 127.0.0.1:2379,127.0.0.1:2381,127.0.0.1:2383
  CONSENSO_ROLES: operator,keyholder,maintainer
  CONSENSO_ADVERTISE: 127.0.0.1
  CONSENSO_PAIR_LINK: 127.0.0.1:0

services:
  network:
    ports:
      - 127.0.0.1:4841:4841   # OPC UA of node two
      - 127.0.0.1:9841:9841   # its /metrics and /health

  daemon:
    environment:
      <<: *pair
      CONSENSO_NODE: one
    depends_on: [etcd1, etcd2, etcd3]

  partner:
    <<: *confined
    build: ..
    tmpfs: [/tmp]
    command: [run, "/etc/consenso/${PLANT:-line.yaml}"]
    environment:
      <<: *pair
      CONSENSO_NODE: two
      CONSENSO_OPCUA: 0.0.0.0:4841
      CONSENSO_METRICS: 0.0.0.0:9841
      CONSENSO_MODBUS: 127.0.0.1:5022
      CONSENSO_PASSWORD: ${CONSENSO_PASSWORD:?choose a password for the user operator}
      CONSENSO_MQTT: mosquitto:1883
    depends_on: [simulator, mosquitto, etcd1, etcd2, etcd3]
    stop_grace_period: 20s
    volumes:
      - {type: bind, source: "${PLANT_FOLDER:-../config}", target: /etc/consenso, read_only: true}
      - partner-state:/var/lib/consenso
      - security:/var/lib/consenso/security

  panel:
    command:
      - panel
      - --opcua=127.0.0.1:4840
      - --opcua=127.0.0.1:4841
      - --instructor=127.0.0.1:15020
      - --listen=0.0.0.0:8480
      - --insecure-http   # it is published on loopback only

  etcd1:
    <<: *etcd
    environment:
      <<: *cluster
      ETCD_NAME: etcd1
      ETCD_LISTEN_CLIENT_URLS: http://127.0.0.1:2379
      ETCD_ADVERTISE_CLIENT_URLS: http://127.0.0.1:2379
      ETCD_LISTEN_PEER_URLS: http://127.0.0.1:2380
      ETCD_INITIAL_ADVERTISE_PEER_URLS: http://127.0.0.1:2380
    volumes: ["etcd1:/var/lib/consenso"]

  etcd2:
    <<: *etcd
    environment:
      <<: *cluster
      ETCD_NAME: etcd2
      ETCD_LISTEN_CLIENT_URLS: http://127.0.0.1:2381
      ETCD_ADVERTISE_CLIENT_URLS: http://127.0.0.1:2381
      ETCD_LISTEN_PEER_URLS: http://127.0.0.1:2382
      ETCD_INITIAL_ADVERTISE_PEER_URLS: http://127.0.0.1:2382
    volumes: ["etcd2:/var/lib/consenso"]

  etcd3:
    <<: *etcd
    environment:
      <<: *cluster
      ETCD_NAME: etcd3
      ETCD_LISTEN_CLIENT_URLS: http://127.0.0.1:2383
      ETCD_ADVERTISE_CLIENT_URLS: http://127.0.0.1:2383
      ETCD_LISTEN_PEER_URLS: http://127.0.0.1:2384
      ETCD_INITIAL_ADVERTISE_PEER_URLS: http://127.0.0.1:2384
    volumes: ["etcd3:/var/lib/consenso"]

volumes:
  partner-state:
  etcd1:
  etcd2:
  etcd3:
