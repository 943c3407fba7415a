# Prometheus alerting rules for Shardproof. docs/operating/monitoring.md says how to use them.
groups:
  # These hold for every server. The first two need the scrape job to be named "shardproof".
  - name: shardproof-servers
    rules:
      - alert: ShardproofServerDown
        expr: up{job="shardproof"} == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer"
          description: "Run shardproof doctor there."

      - alert: ShardproofNoMetrics
        expr: up{job="shardproof"} == 1 unless on (instance) shardproof_node_up
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} answers, but runs no node"
          description: "Run shardproof up there."

      - alert: ShardproofLedgerAway
        expr: max by (instance) (shardproof_ledger_reachable) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} gets no answer from the ledger"
          description: "Nothing is written, checked or repaired without it. Run shardproof doctor on both servers."

      - alert: ShardproofNodeDown
        expr: shardproof_node_up == 0 and on (instance, node) shardproof_ledger_reachable == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.role }} {{ $labels.node }} is down"
          description: "/nodes/{{ $labels.node }}/health on {{ $labels.instance }} says why."

  # The ledger's alerts, one rule for each kind. With several servers for the ledger, each still fires once.
  - name: shardproof-ledger
    rules:
      - alert: ShardproofOutOfReach
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="out_of_reach"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Some stored objects cannot be read now"
          description: "Bring blobbers back. shardproof status --all has the details."

      - alert: ShardproofUnrebuildable
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="unrebuildable"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Some stored objects cannot be rebuilt"
          description: "Bring blobbers back, or have their owners put the files again. shardproof status --all has the details."

      - alert: ShardproofNoMargin
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="no_margin"}) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Some stored objects would be unreadable after one more loss"
          description: "Bring blobbers back, or check that the repair advances. shardproof status --all has the details."

      - alert: ShardproofMassFailure
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="mass_failure"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Most blobbers are down"
          description: "Look for a common cause. shardproof status --all has the details."

      - alert: ShardproofLedgerStalled
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="ledger_stalled"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The ledger makes no rounds"
          description: "Check its log, disk and database. shardproof status --all has the details."

      - alert: ShardproofDeletionNotice
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="deletion_notice"}) > 0
        labels: {severity: critical}
        annotations:
          summary: "A protected allocation has notice of a large or unusual deletion"
          description: "Ask its owner whether that was meant. shardproof status --all has the details."

      - alert: ShardproofExpired
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="expired"}) > 0
        labels: {severity: critical}
        annotations:
          summary: "An allocation has expired, and its files will be deleted"
          description: "Have its owner extend it. shardproof status --all has the details."

      - alert: ShardproofExpiry
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="expiry"}) > 0
        labels: {severity: warning}
        annotations:
          summary: "An allocation is about to expire or to shrink, or is cancelled"
          description: "Tell its owner. shardproof status --all has the details."

      - alert: ShardproofSinglePointOfFailure
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="single_point_of_failure"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "An allocation would not survive the loss of one machine"
          description: "Add blobbers on other machines. shardproof status --all has the details."

      - alert: ShardproofOffline
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="offline"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A blobber that holds data is offline"
          description: "Bring it back before it forfeits its stake. shardproof status --all has the details."

      - alert: ShardproofUnresponsive
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="unresponsive"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A blobber sends health checks, but serves no data"
          description: "Check its URL and firewall. shardproof status --all has the details."

      - alert: ShardproofDiskAway
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="disk_away"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A blobber cannot find its disk"
          description: "Mount it, or run node replace-disk on its server. shardproof status --all has the details."

      - alert: ShardproofNoTarget
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="no_target"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A slot needs a repair, and no blobber can take it"
          description: "Add a blobber with room and stake. shardproof status --all has the details."

      - alert: ShardproofRepairStalled
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="repair_stalled"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A repair does not advance"
          description: "Look at Jobs in the console of the server that is rebuilding. shardproof status --all has the details."

      - alert: ShardproofTooFewValidators
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="too_few_validators"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Too few validators are up for proof challenges to run"
          description: "Bring them back, or add some. shardproof status --all has the details."

      - alert: ShardproofUnchecked
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="unchecked"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Some stored objects have had no recent check"
          description: "Look at Timers in the ledger's console. shardproof status --all has the details."

      - alert: ShardproofLedgerBehind
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="ledger_behind"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The restored ledger lacks an allocation, or its later versions"
          description: "Bring the allocation's blobbers back. shardproof status --all has the details."

      - alert: ShardproofAwaitsAdoption
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="awaits_adoption"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Blobbers keep an allocation that the ledger has yet to adopt"
          description: "Do what the alert says. shardproof status --all has the details."

      - alert: ShardproofLedgerRestored
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="ledger_restored"}) > 0
        labels: {severity: warning}
        annotations:
          summary: "The ledger found its database lost or out of date within the last day"
          description: "Find the cause, and repeat what does not come back. shardproof status --all has the details."

      - alert: ShardproofNoBackup
        expr: max by (job, kind) (shardproof_alerts_by_kind{kind="no_backup"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The ledger's backup failed, is late, or is on no other server"
          description: "Read the cause under Timers in the ledger's console. shardproof status --all has the details."
