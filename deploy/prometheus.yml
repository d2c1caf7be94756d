# A start for Prometheus's configuration. Name each web process, and not the proxy.

global:
  scrape_interval: 15s
  scrape_timeout: 15s # a web process waits up to 10 s for a database that is down, and then says so
  evaluation_interval: 5s

rule_files:
  - prometheus-alerts.yml

scrape_configs:
  - job_name: auction-platform
    authorization:
      credentials_file: metrics-token # holds METRICS_TOKEN
    static_configs:
      - targets: ["web1:8000", "web2:8000"]
