# Register examples/word-count and summarise.yaml first.
name: brief
version: 1.0.0
description: Counts a text's words, and asks for a summary if it is long
parameters:
  - { name: text, type: string, required: true }
  - { name: longest, type: integer, default: 3 }
steps:
  - name: count
    action: word-count
    parameters: { text: "{{params.text}}" }
  - name: ask
    action: summarise
    condition: steps.count.output.words > params.longest
    parameters: { text: "{{params.text}}", words: "{{params.longest}}" }
output:
  words: "{{steps.count.output.words}}"
  prompt: "{{steps.ask.output}}"
