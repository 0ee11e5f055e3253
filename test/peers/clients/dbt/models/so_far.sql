select * from {{ ref('harvests') }} where day <= '{{ var('day') }}'
