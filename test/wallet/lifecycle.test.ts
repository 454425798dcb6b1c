import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { Wallet } from "ethers";
import { expect, test } from "vitest";
import { utf8 } from "../../src/protocol/bytes.js";
import { currentWallet, useWallet } from "../../src/sdk/wallet/choose.js";
import { deriveWallet } from "../../src/sdk/wallet/derive.js";
import { exportWallet } from "../../src/sdk/wallet/export.js";
import { importWallet } from "../../src/sdk/wallet/import.js";
import { listWallets } from "../../src/sdk/wallet/list.js";
import { changePassword, removeWallet, renameWallet } from "../../src/sdk/wallet/manage.js";
import { checkMessage, signWithWallet } from "../../src/sdk/wallet/message.js";
import { unlockSigner } from "../../src/sdk/wallet/unlock.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome } from "../support/home.js";
import { startKeyring } from "../support/keyring.js";
import { readVectors } from "../support/needs.js";
import { PASSWORD } from "../support/process.js";
import { thrown } from "../support/thrown.js";

const consenting = { choices: { yes: true } };

test("every export imports again as the same address, and ethers opens the keystore", async () => {
  const [from, to] = [contextFor(readyHome(), consenting), contextFor()];
  const contents = {};
  for (const format of ["mnemonic", "hex", "vault", "keystore"] as const) {
    const { address, content } = await exportWallet(from, { format });
    contents[format] = content;
    expect(await importWallet(to, { name: format, text: content })).toMatchObject({ address, format });
  }
  expect((await Wallet.fromEncryptedJson(contents.keystore, PASSWORD)).privateKey).toBe(`0x${contents.hex}`);
  await expect(exportWallet({ ...to, ...consenting }, { name: "hex", format: "mnemonic" })).rejects.toMatchObject({
    code: "no_mnemonic",
  });
  await expect(deriveWallet(to, { name: "next", from: "hex" })).rejects.toMatchObject({ code: "no_mnemonic" });
});

test("a secret leaves only with consent, to a private file, and comes back from a file saved on Windows", async () => {
  const user = readyHome();
  expect(await user.error("wallet export author --format mnemonic --out p.txt")).toMatchObject({
    exit: 4,
    code: "consent_required",
  });
  const { address, file, content } = await user.json("wallet export author --format mnemonic --out p.txt --yes");
  expect([content, statSync(file).mode & 0o777]).toEqual([undefined, 0o600]);

  const other = emptyHome();
  const saved = other.write(
    "p.txt",
    Buffer.from(`\uFEFF${readFileSync(file, "utf8").replaceAll(" ", "\r\n")}`, "utf16le"),
  );
  expect(await other.json(["wallet", "import", "back", "--file", saved])).toMatchObject({
    name: "back",
    address,
    balance: "1000",
  });
});

test("a file with another password needs --source-password-file, and the wallet's own file is a backup", async () => {
  const [user, other] = [readyHome(), emptyHome()];
  const line = `wallet import back --file ${user.home}/wallets/author.json`;
  const options = { env: { KNIRV_PASSWORD: "another" } };
  expect(await other.error(line, options)).toMatchObject({
    exit: 4,
    hint: expect.stringContaining("--source-password-file"),
  });
  const { address } = await other.json(
    `${line} --source-password-file ${other.write("old", `${PASSWORD}\r\n`)}`,
    options,
  );
  expect(address).toBe(currentWallet(contextFor(user)).file.address);
});

test("the Go CLI's flags work, with a warning that does not repeat them", async () => {
  const key = "ab".repeat(32);
  const { code, stdout, stderr } = await emptyHome().run(`wallet import --private-key ${key} --password hunter2`, {
    env: { KNIRV_PASSWORD: "" },
  });
  expect([code, stderr.match(/warning/g).length]).toEqual([0, 2]);
  expect(stderr).toContain("Imported wallet wallet-1");
  expect(stdout + stderr).not.toMatch(/hunter2|abababab/);
});

test("further accounts are the original's", async (context) => {
  const [{ mnemonic, derived }] = readVectors(context, "knirv/vault-vectors.json").accounts;
  const ctx = contextFor();
  await importWallet(ctx, { name: "first", text: mnemonic });
  expect(await deriveWallet(ctx, { name: "second" })).toMatchObject({ account: 1, address: derived[1].address });
  expect((await deriveWallet(ctx, { name: "third" })).account).toBe(2);
});

test("a changed password replaces the old one, in either spelling of its accents", async () => {
  const user = readyHome();
  const { address } = await changePassword(contextFor(user), { newPassword: " cafe\u0301 " });
  const unlock = (password) => unlockSigner(contextFor(user, { givenPassword: async () => password }));
  expect((await unlock(" café ")).address).toBe(address);
  await expect(unlock(PASSWORD)).rejects.toMatchObject({ code: "wrong_password" });
  await expect(unlock("café")).rejects.toMatchObject({ code: "wrong_password" });
});

test("the default follows a rename, no rename overwrites, and removing needs consent", async () => {
  const user = readyHome();
  const ctx = contextFor(user);
  await useWallet(ctx, "caller");
  await expect(renameWallet(ctx, "caller", "AUTHOR")).rejects.toMatchObject({ code: "wallet_exists" });
  await renameWallet(ctx, "caller", "main");
  expect(currentWallet(ctx).name).toBe("main");
  await expect(removeWallet(ctx, "main")).rejects.toMatchObject({ code: "consent_required" });
  await removeWallet({ ...ctx, ...consenting }, "main");
  expect(listWallets(ctx)).toMatchObject([{ name: "author", default: true }]);
});

test("a signed message verifies elsewhere, until it expires, for its signer and text alone", async () => {
  const ctx = contextFor(readyHome());
  const signed = await signWithWallet(ctx, { message: utf8("héllo") });
  expect(checkMessage(contextFor(), signed)).toMatchObject({ valid: true, address: signed.address, message: "héllo" });
  const refusal = (document, expected = {}, now = ctx.now) =>
    thrown(() => checkMessage({ ...ctx, now }, document, expected));
  expect(refusal(signed, { signer: "caller" }).code).toBe("bad_message");
  expect(refusal(signed, { message: utf8("hello") }).code).toBe("bad_message");
  expect(refusal({ ...signed, address: currentWallet(ctx, "caller").file.address }).code).toBe("bad_message");
  expect(refusal({ ...signed, envelope: signed.envelope.replace(/^C/, "D") }).code).toBe("bad_signature");
  expect(refusal(signed, {}, () => Date.now() + 2 * 86_400_000).code).toBe("message_expired");
});

test("without a keychain, unlock says what to use instead, and keeps nothing", async () => {
  const user = readyHome();
  expect(await user.error("wallet unlock")).toMatchObject({
    exit: 1,
    code: "no_keychain",
    hint: expect.stringContaining("udc issue"),
  });
  expect(readdirSync(user.home)).not.toContain("unlocked");
});

test("a real keychain lets a wallet sign until it is locked or its time is up, but never export", async (context) => {
  const user = readyHome();
  const env = await startKeyring(context);
  const [withPassword, without] = [{ env }, { env: { ...env, KNIRV_PASSWORD: undefined } }];
  const { address } = await user.json("wallet unlock --for 1h", withPassword);
  expect((await user.json("nrn transfer caller 1", without)).from).toBe(address);
  expect(await user.error("wallet export --format hex --yes", without)).toMatchObject({
    exit: 4,
    code: "password_required",
  });

  const path = `${user.home}/unlocked/${address}.json`;
  const session = JSON.parse(readFileSync(path, "utf8"));
  writeFileSync(path, JSON.stringify({ ...session, until: session.until + 1 }));
  expect((await user.error("nrn transfer caller 1", without)).code).toBe("password_required");

  writeFileSync(path, JSON.stringify(session));
  expect(await user.json("wallet lock", without)).toEqual({ locked: ["author"] });
  writeFileSync(path, JSON.stringify(session));
  expect((await user.error("nrn transfer caller 1", without)).code).toBe("password_required");

  await user.json("wallet unlock --for 1ms", withPassword);
  expect((await user.error("nrn transfer caller 1", without)).code).toBe("password_required");
  expect(readdirSync(`${user.home}/unlocked`)).toEqual([]);
});
