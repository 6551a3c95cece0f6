const HOUR = 3_600_000;

function bucket(stem, window, percent, resetsAt) {
  return {
    bucketId: `${stem}-${window}`,
    window,
    remainingFraction: percent / 100,
    resetTime: new Date(resetsAt).toISOString(),
  };
}

/** A summary in the local server's shape. Figures are percentages left. */
export function summaryOf({
  weekly = 9,
  fiveHours = 63,
  claudeWeekly = 88,
  claudeFiveHours = 100,
  now = Date.now(),
  ...resets
} = {}) {
  const { weekEnds = now + 70 * HOUR, fiveHoursEnd = now + 2 * HOUR } = resets;
  const group = (displayName, models, stem, week, hours) => ({
    displayName,
    description: `Models within this group: ${models}`,
    buckets: [
      bucket(stem, 'weekly', week, weekEnds),
      {
        ...bucket(stem, '5h', hours, hours === 100 ? now + 5 * HOUR : fiveHoursEnd),
        ...(week === 0 && { disabled: true }),
      },
    ],
  });
  return {
    response: {
      groups: [
        group('Gemini Models', 'Gemini 4 Neon, Gemini 3.8 Flash', 'gemini', weekly, fiveHours),
        group(
          'Claude and GPT models',
          'Claude Opus 5.5, Claude Sonnet 5.5, GPT-OSS 120B',
          '3p',
          claudeWeekly,
          claudeFiveHours,
        ),
      ],
    },
  };
}

/** The per-model figure mirrors the 5-hour bucket, which is what misleads a reader that trusts it. */
export function statusOf(email = 'simulated@example.com', plan = 'Simulated plan') {
  const quotaInfo = { remainingFraction: 0.63, resetTime: new Date(Date.now() + 2 * HOUR).toISOString() };
  return {
    userStatus: {
      email,
      userTier: { name: plan, availableCredits: [{ creditType: 'GOOGLE_ONE_AI', creditAmount: '1250' }] },
      cascadeModelConfigData: { clientModelConfigs: [{ label: 'Gemini 3.8 Flash', quotaInfo }] },
    },
  };
}
