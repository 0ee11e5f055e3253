/** Two small tables that the query fixtures share. One sale has no item, and one item has no sale. */
export const setup = [
  `CREATE TEMP VIEW item AS SELECT * FROM VALUES (1, 'jam', 'food', 3), (2, 'wax', 'craft', 5), (3, 'tea', 'food', 4),
    (4, 'hat', NULL, NULL) AS t(id, name, kind, price)`,
  'CREATE TEMP VIEW sale AS SELECT * FROM VALUES (1, 2, 2023), (1, 1, 2024), (2, 7, 2024), (3, 1, 2024), (NULL, 9, 2023) AS t(id, n, yr)',
];
