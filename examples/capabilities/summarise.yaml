name: summarise
version: 1.0.0
description: Asks a model for a summary of a text
price: 0.1
parameters:
  type: object
  required: [text]
  properties:
    text: { type: string }
    words: { type: integer, default: 50 }
template: |
  Summarise this in at most {{words}} words:

  {{text}}
