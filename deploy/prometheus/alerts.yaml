# For those who look after the daemons. The operator's own alarms are on the panel and OPC UA.
groups:
  - name: consenso
    rules:
      - alert: ConsensoDown
        expr: up{job="consenso"} == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer. If its daemon is down, roads are closed."

      - alert: ConsensoNotScraped
        expr: absent(up{job="consenso"})
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The job consenso has no target, so none of these alerts can fire.

      # A standby that is out of step may have no scan, and has its own alert.
      - alert: ConsensoScanSilent
        expr: consenso_scan_up == 0 unless ignoring (role) consenso_pair_role{role="out-of-step"} == 1
        for: 10s
        labels: {severity: critical}
        annotations:
          summary: "The scan of {{ $labels.instance }} has stopped. Restart its daemon."

      # A silent scan shows every module as lost, and has its own alert.
      - alert: ConsensoModuleLost
        expr: consenso_module_up == 0 and ignoring (module) consenso_scan_up == 1
        for: 10s
        labels: {severity: critical}
        annotations:
          summary: "Module {{ $labels.module }} is lost. The daemon's log has the cause."

      - alert: ConsensoLinkLost
        expr: consenso_link_up == 0 and ignoring (neighbour) consenso_scan_up == 1
        for: 10s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has lost {{ $labels.neighbour }}. Its /health has the cause."

      - alert: ConsensoNoRedundancy
        expr: consenso_pair_redundant == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "The pair of {{ $labels.instance }} could not take over. Its /health has the cause."

      - alert: ConsensoTakingOverOften
        expr: changes(consenso_pair_epoch[1h]) > 3
        labels: {severity: warning}
        annotations:
          summary: "The pair of {{ $labels.instance }} keeps taking over. Look for stalls in its logs."

      - alert: ConsensoScanOverruns
        expr: >
          rate(consenso_scan_overruns_total[5m]) / rate(consenso_scan_duration_seconds_count[5m])
          > 0.01
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Over 1% of the scans of {{ $labels.instance }} end late. Give it more CPU."

      - alert: ConsensoGatewayRestarting
        expr: increase(consenso_gateway_restarts_total[15m]) > 2.5
        labels: {severity: warning}
        annotations:
          summary: "The gateway of {{ $labels.instance }} keeps ending. Its log has the cause."

      - alert: ConsensoChoreFailing
        expr: consenso_chore_failing == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} scans on, but its {{ $labels.chore }} fails. Its log has the cause."

      - alert: ConsensoBrokerLost
        expr: consenso_mqtt_up == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot reach its MQTT broker."

      - alert: ConsensoEventsDropped
        expr: >
          increase(consenso_events_dropped_total[10m]) > 0
          or increase(consenso_mqtt_events_dropped_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "Clients of {{ $labels.instance }} missed events. Look them up in its journal."

      - alert: ConsensoAlarmsUnacknowledged
        expr: consenso_alarms_unacknowledged > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Alarms of {{ $labels.instance }} have waited 10 minutes for an operator."

      - alert: ConsensoBarrierSlowing
        expr: consenso_crossing_closing_drift_seconds > 2 or consenso_crossing_opening_drift_seconds > 2
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The barriers of {{ $labels.crossing }} take over 2 s longer than they did."

      - alert: ConsensoLoginsRefused
        expr: increase(consenso_logins_refused_total[10m]) > 10
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refuses many logins. Its log names their hosts."
