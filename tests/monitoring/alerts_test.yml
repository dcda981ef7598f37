# For `promtool test rules`. Node a has every fault, and node b is healthy.
rule_files:
  - ../../cfg/prometheus/alerts.yml
tests:
  - interval: 1m
    input_series:
      - {series: 'kamailio_ims_emergency_ecscf_calls{instance="a"}', values: 0+10x20 200x100}
      - {series: 'kamailio_ims_emergency_ecscf_calls{instance="b"}', values: 0+10x20 200x100}
      - {series: 'kamailio_ims_emergency_ecscf_default_psap{instance="a"}', values: 0+5x20}
      - {series: 'kamailio_ims_emergency_ecscf_default_psap{instance="b"}', values: 0+1x20}
      - {series: 'kamailio_ims_emergency_ecscf_failed{instance="a"}', values: 0x17 1x3}
      - {series: 'kamailio_ims_emergency_ecscf_failed{instance="b"}', values: 4x20}
      - {series: 'kamailio_ims_emergency_ecscf_targets_down{instance="a"}', values: 0x17 1 0 0}
      - {series: 'kamailio_ims_emergency_ecscf_targets_down{instance="b"}', values: 0x20}
      - {series: 'kamailio_ims_emergency_ecscf_names_failing{instance="a"}', values: 0x10 1x10}
      - {series: 'kamailio_ims_emergency_ecscf_names_failing{instance="b"}', values: 0x19 1}
      - {series: 'kamailio_ims_emergency_data_alarm{instance="a"}', values: 0x17 1x3}
      - {series: 'kamailio_ims_emergency_data_alarm{instance="b"}', values: 0x20}
      - {series: 'kamailio_ims_emergency_pcscf_refused_no_ecscf{instance="a"}', values: 0x17 1x3}
      - {series: 'kamailio_ims_emergency_pcscf_refused_no_ecscf{instance="b"}', values: 2x20}
      - {series: 'kamailio_ims_emergency_scscf_unsaved_bindings{instance="a"}', values: 0x10 5x10}
      - {series: 'kamailio_ims_emergency_scscf_unsaved_bindings{instance="b"}', values: 0x19 1}
    promql_expr_test:
      - expr: count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="EmergencyCallsFailing", instance="a"}', value: 1}
          - {labels: '{alertname="EmergencyCallsFallToDefaultPsap", instance="a"}', value: 1}
          - {labels: '{alertname="EmergencyTargetDown", instance="a"}', value: 1}
          - {labels: '{alertname="EmergencyNameNotResolving", instance="a"}', value: 1}
          - {labels: '{alertname="EmergencyNoEcscf", instance="a"}', value: 1}
          - {labels: '{alertname="EmergencyBindingsNotSaved", instance="a"}', value: 1}
          - {labels: '{alertname="EmergencyDataNotLoaded", instance="a"}', value: 1}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 110m
        exp_samples:
          - {labels: '{alertname="NoEmergencyCalls"}', value: 1}
