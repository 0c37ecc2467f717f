extends: ihe-pcd
table: rows.csv
rows:
  peep: {decimals: 0}
