name: notes
version: 1.0.0
type: memory
description: A graph of people, projects and facts about them
access: private
