name: cities
version: 1.0.0
type: dataset
description: Three cities and their countries
file: cities.csv
mimeType: text/csv
