{{ config(materialized='incremental', incremental_strategy='append') }}
select id, '{{ var("day") }}' as loaded_on from {{ ref('so_far') }}
{% if is_incremental() %} where id > (select max(id) from {{ this }}) {% endif %}
