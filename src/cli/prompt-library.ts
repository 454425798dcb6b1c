// Importing the package on demand would bundle all of its prompts. This names the four that are used.
export { confirm, input, password, select } from "@inquirer/prompts";
