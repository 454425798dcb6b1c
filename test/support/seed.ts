import fc from "fast-check";

// A fixed seed makes a failure repeat. Set KNIRV_TEST_SEED to explore others.
fc.configureGlobal({ seed: Number(process.env.KNIRV_TEST_SEED ?? 20_261_220) });
