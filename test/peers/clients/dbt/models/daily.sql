{{ config(materialized='incremental', incremental_strategy='insert_overwrite', partition_by=['day'], file_format='parquet') }}
select count(*) as harvests, day from {{ ref('so_far') }} where day = '{{ var("day") }}' group by day
