// Does what its input says: a JSON string of the form "verb argument". It answers with a JSON string.
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static int say(const char *text) { return printf("\"%s\"\n", text) < 0; }

int main(void) {
  char verb[16] = "", argument[1024] = "", text[1024] = "";
  scanf("\"%15[a-z] %1023[^\"]", verb, argument);
  if (!strcmp(verb, "read")) {
    FILE *file = fopen(argument, "r");
    return say(file && fgets(text, sizeof text, file) ? text : "refused");
  }
  if (!strcmp(verb, "write")) {
    FILE *file = fopen(argument, "w");
    return say(file && fputs("written", file) >= 0 && !fclose(file) ? "done" : "refused");
  }
  if (!strcmp(verb, "move")) return say(rename(argument, "out/moved") ? "refused" : "done");
  if (!strcmp(verb, "list")) {
    DIR *folder = opendir(argument);
    for (struct dirent *entry; folder && (entry = readdir(folder));)
      if (entry->d_name[0] != '.') strcat(text, entry->d_name);
    return say(text);
  }
  if (!strcmp(verb, "env")) return say(getenv(argument) ? getenv(argument) : "refused");
  if (!strcmp(verb, "world")) return printf("[%lld, %u]", (long long)time(0), arc4random()) < 0;
  if (!strcmp(verb, "flood")) for (;;) puts("0123456789012345678901234567890123456789012345678901234567890123456789");
  if (!strcmp(verb, "spin")) for (volatile int turns = 0;; turns++);
  if (!strcmp(verb, "sleep")) return sleep(100);
  if (!strcmp(verb, "grow")) {
    int mebibytes = 0;
    while (mebibytes < 512 && __builtin_wasm_memory_grow(0, 16) != (size_t)-1) mebibytes++;
    return printf("%d", mebibytes) < 0;
  }
  if (!strcmp(verb, "hoard")) {
    for (int turns = 0; turns < 512; turns++) {
      char *volatile block = malloc(1 << 20);
      if (!block) abort();
    }
  }
  fputs("no such verb\n", stderr);
  return 3;
}
