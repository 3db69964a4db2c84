<?php
// Runs WordPress's installer, and makes the choices of the settings screens.
define('WP_INSTALLING', true);
define('WP_SITEURL', 'http://' . getenv('HTTP_HOST'));

// This takes the place of WordPress's own function, so that no welcome mail is sent.
function wp_new_blog_notification() {}

require 'public/wp-load.php';
require ABSPATH . 'wp-admin/includes/upgrade.php';

$installed = wp_install('Running Debian', 'editor', 'editor@example.com', true, '', wp_generate_password());
wp_update_user(['ID' => $installed['user_id'], 'display_name' => 'Editor']);
update_option('blogdescription', 'Notes on installing and administering Debian');
update_option('permalink_structure', '/%postname%/');

// Avatars and pings would reach other hosts.
update_option('show_avatars', 0);
update_option('ping_sites', '');
update_option('default_pingback_flag', 0);
