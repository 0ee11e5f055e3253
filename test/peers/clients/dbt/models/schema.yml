version: 2
models:
  - name: totals
    description: Honey per hive.
    columns:
      - name: hive
        data_tests: [unique, not_null]
  - name: appended
    columns:
      - name: id
        data_tests: [unique]
