# Alerts on the statistics of ims_emergency, as xhttp_prom exports them.
# The thresholds are starting points: fit them to your traffic.
groups:
  - name: ims_emergency
    rules:
      - alert: EmergencyCallsFailing
        expr: increase(kamailio_ims_emergency_ecscf_failed[5m]) > 0
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} had emergency calls that no PSAP took"

      # Some callers never have a location, so this looks at the share.
      - alert: EmergencyCallsFallToDefaultPsap
        expr: >
          increase(kamailio_ims_emergency_ecscf_default_psap[15m]) >= 3
          and
          increase(kamailio_ims_emergency_ecscf_default_psap[15m])
            > 0.2 * increase(kamailio_ims_emergency_ecscf_calls[15m])
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} sends over a fifth of its calls to the default PSAP"

      # A mark lasts for psap_hold_down at most, so this looks back and does not wait.
      - alert: EmergencyTargetDown
        expr: max_over_time(kamailio_ims_emergency_ecscf_targets_down[5m]) > 0
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} marked a PSAP or its LRF dead"

      - alert: EmergencyNameNotResolving
        expr: kamailio_ims_emergency_ecscf_names_failing > 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} cannot resolve the name of a PSAP or gateway"

      - alert: EmergencyNoEcscf
        expr: increase(kamailio_ims_emergency_pcscf_refused_no_ecscf[5m]) > 0
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} found no E-CSCF for emergency calls"

      - alert: EmergencyBindingsNotSaved
        expr: kamailio_ims_emergency_scscf_unsaved_bindings > 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} holds emergency bindings that a restart would lose"

      - alert: EmergencyDataNotLoaded
        expr: kamailio_ims_emergency_data_alarm > 0
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} failed to load its routing data, or lost its areas"

      # Summed over the nodes, because a standby E-CSCF is quiet. Test calls do not count.
      - alert: NoEmergencyCalls
        expr: >
          sum(increase(kamailio_ims_emergency_ecscf_calls[1h])) == 0
          or absent(kamailio_ims_emergency_ecscf_calls)
        for: 15m
        labels:
          severity: critical
        annotations:
          summary: "No emergency call has reached an E-CSCF for an unusually long time"
