apiary:
  target: test
  outputs:
    test:
      type: spark
      method: thrift
      host: 127.0.0.1
      port: "{{ env_var('SKEP_PORT') | int }}"
      user: ann
      schema: apiary
      threads: 2
      server_side_parameters:
        spark.sql.session.timeZone: UTC
