export const DASHBOARD_VIEWS = ["overview", "registry", "audit", "agents", "network"] as const;
