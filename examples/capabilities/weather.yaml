# The host is a placeholder: put your own API's address here.
name: weather
version: 1.0.0
description: The weather in a city
inputSchema:
  type: object
  required: [city]
  properties:
    city: { type: string }
    units: { enum: [metric, imperial], default: metric }
http:
  method: GET
  url: https://api.example.com/v1/cities/{{city}}/weather
  headers:
    Authorization: Bearer {{secrets.API_KEY}}
