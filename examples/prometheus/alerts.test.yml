# Run with: promtool test rules alerts.test.yml
rule_files:
  - alerts.yml
tests:
  - name: a server stops answering
    interval: 1m
    input_series:
      - series: 'up{job="keyward", instance="a"}'
        values: '1 1 0 0 0'
    alert_rule_test:
      - alertname: KeywardDown
        eval_time: 2m
        exp_alerts: []
      - alertname: KeywardDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: { job: keyward, instance: a, severity: critical }
            exp_annotations:
              summary: 'a cannot be scraped.'

  - name: one server loses its lease, and another cannot read keys
    interval: 1m
    input_series:
      - series: 'keyward_ready{job="keyward", instance="a"}'
        values: '1 1 0 0 0'
      - series: 'keyward_database_up{job="keyward", instance="a"}'
        values: '1x4'
      - series: 'keyward_ready{job="keyward", instance="b"}'
        values: '1x4'
      - series: 'keyward_database_up{job="keyward", instance="b"}'
        values: '1 1 0 0 0'
    alert_rule_test:
      - alertname: KeywardDatabaseFailing
        eval_time: 2m
        exp_alerts: []
      - alertname: KeywardDatabaseFailing
        eval_time: 4m
        exp_alerts:
          - exp_labels: { job: keyward, instance: a, severity: critical }
            exp_annotations:
              summary: 'a cannot use PostgreSQL. Its log has the cause.'
          - exp_labels: { job: keyward, instance: b, severity: critical }
            exp_annotations:
              summary: 'b cannot use PostgreSQL. Its log has the cause.'

  - name: Redis fails over briefly, and later fills up
    interval: 1m
    input_series:
      - series: 'keyward_redis_failure{job="keyward", instance="a", cause="unreachable"}'
        values: '0 1 0 0 0 0'
      - series: 'keyward_redis_failure{job="keyward", instance="a", cause="out_of_memory"}'
        values: '0 0 0 1 1 1'
    alert_rule_test:
      - alertname: KeywardRedisFailing
        eval_time: 1m
        exp_alerts: []
      - alertname: KeywardRedisFailing
        eval_time: 5m
        exp_alerts:
          - exp_labels: { job: keyward, instance: a, cause: out_of_memory, severity: critical }
            exp_annotations:
              summary: 'a cannot count limits in Redis (out_of_memory). Run keyward doctor.'

  - name: one server gives nothing but 503s, and another very few
    interval: 1m
    input_series:
      - series: 'keyward_unavailable_total{job="keyward", instance="a"}'
        values: '0+60x10'
      - series: 'keyward_requests_total{job="keyward", instance="a", verdict="VALID"}'
        values: '0x10'
      - series: 'keyward_unavailable_total{job="keyward", instance="b"}'
        values: '0+1x10'
      - series: 'keyward_requests_total{job="keyward", instance="b", verdict="VALID"}'
        values: '0+6000x10'
    alert_rule_test:
      - alertname: KeywardUnavailable
        eval_time: 3m
        exp_alerts: []
      - alertname: KeywardUnavailable
        eval_time: 10m
        exp_alerts:
          - exp_labels: { job: keyward, instance: a, severity: critical }
            exp_annotations:
              summary: 'a answers over 1% of requests with 503.'

  - name: one route is slow
    interval: 1m
    input_series:
      - series: 'keyward_check_duration_seconds_bucket{job="keyward", instance="a", route="auth", le="0.1"}'
        values: '0+90x15'
      - series: 'keyward_check_duration_seconds_bucket{job="keyward", instance="a", route="auth", le="0.25"}'
        values: '0+100x15'
      - series: 'keyward_check_duration_seconds_bucket{job="keyward", instance="a", route="auth", le="+Inf"}'
        values: '0+100x15'
      - series: 'keyward_check_duration_seconds_bucket{job="keyward", instance="a", route="verify", le="0.1"}'
        values: '0+100x15'
      - series: 'keyward_check_duration_seconds_bucket{job="keyward", instance="a", route="verify", le="0.25"}'
        values: '0+100x15'
      - series: 'keyward_check_duration_seconds_bucket{job="keyward", instance="a", route="verify", le="+Inf"}'
        values: '0+100x15'
    alert_rule_test:
      - alertname: KeywardSlowChecks
        eval_time: 5m
        exp_alerts: []
      - alertname: KeywardSlowChecks
        eval_time: 15m
        exp_alerts:
          - exp_labels: { job: keyward, instance: a, route: auth, severity: warning }
            exp_annotations:
              summary: 'Over 1% of auth checks on a take more than 100 ms.'

  - name: one API fails often, and another seldom when all servers are counted
    interval: 1m
    input_series:
      - series: 'keyward_api_requests_total{job="keyward", instance="a", api="shop", status_class="5xx"}'
        values: '0+10x15'
      - series: 'keyward_api_requests_total{job="keyward", instance="a", api="shop", status_class="2xx"}'
        values: '0+90x15'
      - series: 'keyward_api_requests_total{job="keyward", instance="a", api="shop", status_class="unknown"}'
        values: '0+900x15'
      - series: 'keyward_api_requests_total{job="keyward", instance="a", api="search", status_class="5xx"}'
        values: '0+10x15'
      - series: 'keyward_api_requests_total{job="keyward", instance="b", api="search", status_class="2xx"}'
        values: '0+900x15'
    alert_rule_test:
      - alertname: KeywardApiErrors
        eval_time: 5m
        exp_alerts: []
      - alertname: KeywardApiErrors
        eval_time: 15m
        exp_alerts:
          - exp_labels: { job: keyward, api: shop, severity: warning }
            exp_annotations:
              summary: 'Over 5% of requests to the API shop get a 5xx status.'

  - name: one server stops writing usage
    interval: 1m
    input_series:
      - series: 'keyward_usage_written_timestamp_seconds{job="keyward", instance="a"}'
        values: '0 60x9'
      - series: 'keyward_usage_written_timestamp_seconds{job="keyward", instance="b"}'
        values: '0+60x10'
    alert_rule_test:
      - alertname: KeywardUsageNotWritten
        eval_time: 3m
        exp_alerts: []
      - alertname: KeywardUsageNotWritten
        eval_time: 6m
        exp_alerts:
          - exp_labels: { job: keyward, instance: a, severity: warning }
            exp_annotations:
              summary: 'a holds usage that a crash would lose.'

  - name: an upgrade is left half done
    interval: 1m
    input_series:
      - series: 'keyward_build_info{job="keyward", instance="a", version="1.0.0"}'
        values: '1x70'
      - series: 'keyward_build_info{job="keyward", instance="b", version="1.1.0"}'
        values: '1x70'
    alert_rule_test:
      - alertname: KeywardVersionsDiffer
        eval_time: 30m
        exp_alerts: []
      - alertname: KeywardVersionsDiffer
        eval_time: 65m
        exp_alerts:
          - exp_labels: { job: keyward, severity: warning }
            exp_annotations:
              summary: 'The servers have run different versions for an hour. Finish the upgrade.'

  - name: the disk fills
    interval: 1m
    input_series:
      - series: 'keyward_disk_low{job="keyward", instance="a"}'
        values: '0 1x10'
    alert_rule_test:
      - alertname: KeywardDiskLow
        eval_time: 3m
        exp_alerts: []
      - alertname: KeywardDiskLow
        eval_time: 7m
        exp_alerts:
          - exp_labels: { job: keyward, instance: a, severity: warning }
            exp_annotations:
              summary: 'The disk of the database on a is nearly full.'
