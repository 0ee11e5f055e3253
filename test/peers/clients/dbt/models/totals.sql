{{ config(materialized='table') }}
select hive, sum(kilos) as kilos from {{ ref('so_far') }} group by hive
