<?php
// Writes the sitemap as the wiki's task runner does, but does not ping search engines afterwards.
define('DOKU_URL', getenv('WIKI_URL'));
require 'inc/init.php';

exit(dokuwiki\Sitemap\Mapper::generate() ? 0 : 1);
