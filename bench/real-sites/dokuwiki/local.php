<?php
$conf['title'] = 'Debian Admin Wiki';
$conf['license'] = 'cc-by-sa';
$conf['useacl'] = 1;
$conf['superuser'] = '@admin';
$conf['savedir'] = dirname(__DIR__) . '/data';

// The wiki makes no calls of its own. It pings search engines when it renews its sitemap, so that is never due.
$conf['sitemap'] = 36500;
$conf['updatecheck'] = 0;
$conf['dnslookups'] = 0;
