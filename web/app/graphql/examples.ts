export const EXAMPLES = {
  Projects: `{
  me {
    accounts {
      nodes {
        projects(first: 10) {
          nodes {
            name
            primaryDomain
            crawls(last: 1) {
              nodes { rawID statusEnum crawlUrlsTotal }
            }
          }
        }
      }
    }
  }
}
`,
  'Broken pages': `query Broken($crawl: ObjectID!) {
  getReportStat(
    input: { crawlId: $crawl, reportTemplateCode: "4xx_errors" }
  ) {
    crawlUrls(first: 20, orderBy: [{ field: level }]) {
      totalCount
      nodes {
        url
        httpStatusCode
        linksIn(first: 3) {
          nodes { urlFrom anchorText }
        }
      }
    }
  }
}
`,
  Errors: `query Errors($crawl: ObjectID!) {
  getCrawl(id: $crawl) {
    crawlIssues(filter: { severity: { eq: "error" } }) {
      nodes { url rule details }
    }
  }
}
`,
};
